overfly_tests(dataset_file LINK overfly::dataset SQLite::SQLite3)
