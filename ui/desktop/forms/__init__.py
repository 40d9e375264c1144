"""Forms that edit a TOML table. They judge nothing: whatever reads the table does that."""
