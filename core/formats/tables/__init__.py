"""Problems as tables: CSV files and workbooks."""
