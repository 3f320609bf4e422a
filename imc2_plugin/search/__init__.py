"""The drivers of the searches, and the shrinking of what they find."""
