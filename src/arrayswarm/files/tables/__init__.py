"""The one table reader, for designs, element patterns and masks as people really save them."""
