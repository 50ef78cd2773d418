"""Pictures of a schedule. `scene` says what is shown, `chart` and `page` draw it; start at `picture`."""
