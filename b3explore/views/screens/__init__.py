"""The screens, each put together from a channel, a player and perhaps controls."""
