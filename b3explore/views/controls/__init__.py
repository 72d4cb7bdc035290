"""The toolbar and its drawers, which read and set one `Settings`. They know no screen."""
