"""The Lark grammars, installed as imc2_plugin.grammars."""
