return {
  cmd = { "temperino", "serve" },
  filetypes = { "matita" },
  -- Not `root_markers`, to which a folder named `root` would do as well as Matita's `root` file.
  root_dir = function(buffer, found)
    local folder = vim.fs.dirname(vim.api.nvim_buf_get_name(buffer))
    local marker = vim.fs.find("root", { path = folder, upward = true, type = "file" })[1]
    found(marker and vim.fs.dirname(marker) or vim.fs.root(buffer, ".git") or folder)
  end,
}
