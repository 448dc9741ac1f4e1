"""The rules of the audit. Each looks at figures as they are printed, and knows no belt by name."""
