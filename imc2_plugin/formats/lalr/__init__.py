"""Runs the LALR tables that Lark has made of a grammar whose tokens come from a lexer of our own.

To import Lark and to load its own cache would take longer than most checks of a model or a formula do.
"""
