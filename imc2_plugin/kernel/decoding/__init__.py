"""Decodes the regular parts of HOA and BA files in bulk."""

from imc2_plugin.kernel.decoding.native import *
