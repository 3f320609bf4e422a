"""Formulas of LTL as values: their truth on a lasso, their normal form, and their translation."""
