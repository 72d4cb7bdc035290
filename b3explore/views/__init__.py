"""The screens. Python searches, lays out and explains; the scripts in js/ move the cursor and draw."""
