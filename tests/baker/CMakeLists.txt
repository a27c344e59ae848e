overfly_subfolders()
