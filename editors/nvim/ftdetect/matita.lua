vim.filetype.add({ extension = { ma = "matita" } })
