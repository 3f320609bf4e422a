"""The built-in plugins, registered like anyone else's."""
