"""Petri nets in PNML, the properties of the Model Checking Contest, and propositions about markings."""
