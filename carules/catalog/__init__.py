"""The catalog: what our own long searches have found, as plain text in the folder `data`."""
