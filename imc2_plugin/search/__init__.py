"""The searches, and what turns their finds into answers that can be trusted."""
