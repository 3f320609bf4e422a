"""Promela models. The text goes through the preprocessor, the inlines, the parser and the compiler, in that order."""
