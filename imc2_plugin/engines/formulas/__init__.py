"""The engine for a question whose B is a formula."""
