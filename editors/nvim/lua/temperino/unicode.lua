-- Replaces `\name` with its character once something that cannot continue the name is typed after it.

local M = {}

local symbols = {}

function M.enable(client, buffer, group)
  client:request("temperino/texNames", vim.empty_dict(), function(_, names)
    symbols = names or symbols
  end, buffer)
  vim.api.nvim_create_autocmd("InsertCharPre", {
    group = group,
    buffer = buffer,
    callback = function()
      local before = vim.api.nvim_get_current_line():sub(1, vim.api.nvim_win_get_cursor(0)[2])
      local name = before:match("\\(%a%w*)$")
      if name and symbols[name] and not vim.v.char:match("^%w") then
        -- The text is locked during this event, so the key is put off until the name has been replaced.
        local erase = vim.keycode("<BS>"):rep(#name + 1)
        vim.api.nvim_feedkeys(symbols[name] .. vim.v.char, "in", true)
        vim.api.nvim_feedkeys(erase, "in", false)
        vim.v.char = ""
      end
    end,
  })
end

return M
