"""What every other layer rests on: errors, drivers, validation, plugins and safe writing."""
