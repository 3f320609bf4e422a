"""The paper's sampler."""

from imc2_plugin.kernel.sampling.native import *
