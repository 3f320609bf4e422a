"""Decodes HOA, BA and formulas in bulk, where they are plain."""

from imc2_plugin.kernel.decoding.native import *
