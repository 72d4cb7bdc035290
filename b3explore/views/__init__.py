"""The dashboards. Python searches and explains; the scripts in js/ move the cursor and draw."""
