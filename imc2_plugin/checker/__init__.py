"""The code that verdicts rest on. It is plain Python, and shares nothing with the kernel or the searches."""
