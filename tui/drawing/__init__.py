"""Maps and plots as pure functions from data and a size to cells. No Textual here."""
