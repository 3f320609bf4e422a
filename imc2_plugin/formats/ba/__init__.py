"""The BA format of RABIT and GOAL."""
