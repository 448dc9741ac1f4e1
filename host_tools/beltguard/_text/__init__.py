"""Files as people save them: encodings, delimiters, decimal marks and TOML. It knows nothing of belts."""
