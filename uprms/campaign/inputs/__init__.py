"""What a campaign is given: `instances`, `contenders` and `references`. `tasks` lays them out as runs."""
