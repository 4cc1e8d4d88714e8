-- The goal window: the server's `rendered` text for the place of the cursor.

local M = {}

local SETTLE_MS = 30 -- a held key makes one request, not one for each line
local RETRY_MS = 250

local timer = assert(vim.uv.new_timer())
local latest = 0 -- counts the refreshes, so that a late answer is dropped
local buffer

local function window()
  local found = buffer and vim.fn.bufwinid(buffer) or -1
  return found ~= -1 and found or nil
end

local function show(text, stale)
  if text then
    vim.bo[buffer].modifiable = true
    vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(text, "\n"))
    vim.bo[buffer].modifiable = false
  end
  vim.wo[window()][0].winbar = stale and "Goals (checking…)" or "Goals"
end

local schedule

local function refresh()
  local client = vim.lsp.get_clients({ bufnr = 0, name = "temperino" })[1]
  if not client or not window() then
    return
  end
  local asked = latest
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  client:request("temperino/goals", params, function(failure, found)
    if asked ~= latest or not window() then
      return
    elseif failure then
      show(failure.message, false)
    elseif found and not found.stale then
      show(found.rendered, false)
    else
      show(found and #found.goals > 0 and found.rendered, true)
      schedule(RETRY_MS)
    end
  end, 0)
end

function schedule(delay)
  latest = latest + 1
  timer:start(delay, 0, vim.schedule_wrap(refresh))
end

function M.follow(source, group)
  local events = { "BufEnter", "CursorMoved", "CursorMovedI", "TextChanged", "TextChangedI", "DiagnosticChanged" }
  vim.api.nvim_create_autocmd(events, {
    group = group,
    buffer = source,
    callback = function()
      schedule(SETTLE_MS)
    end,
  })
  -- Else `:q` would leave the user in a Neovim that holds nothing but the goals.
  vim.api.nvim_create_autocmd("QuitPre", {
    group = group,
    buffer = source,
    callback = function()
      local splits = vim.tbl_filter(function(each)
        return vim.api.nvim_win_get_config(each).relative == ""
      end, vim.api.nvim_tabpage_list_wins(0))
      if window() and #splits == 2 then
        vim.api.nvim_win_close(window(), true)
      end
    end,
  })
  schedule(SETTLE_MS)
end

function M.open()
  if not (buffer and vim.api.nvim_buf_is_loaded(buffer)) then
    buffer = vim.api.nvim_create_buf(false, true)
    vim.bo[buffer].syntax = "matita"
    vim.bo[buffer].modifiable = false
  end
  if not window() then
    local place = vim.o.columns >= 120 and { split = "right", width = math.floor(vim.o.columns / 3) }
      or { split = "below", height = math.floor(vim.o.lines / 3) }
    local opened = vim.api.nvim_open_win(buffer, false, vim.tbl_extend("error", place, { win = -1, style = "minimal" }))
    vim.wo[opened][0].winfixbuf = true
    vim.wo[opened][0].statusline = " "
    show(nil, false)
  end
  schedule(0)
end

function M.toggle()
  if window() then
    vim.api.nvim_win_close(window(), true)
  else
    M.open()
  end
end

return M
