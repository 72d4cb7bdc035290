"""What carries messages to the scripts: a Panel component, a small server, a saved page. It knows no search."""
