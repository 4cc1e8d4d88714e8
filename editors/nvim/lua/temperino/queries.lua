-- Questions to the server: a type, a normal form, lemmas.

local M = {}

local function execute(client, command, argument, use)
  argument.uri = vim.uri_from_bufnr(0)
  client:request("workspace/executeCommand", { command = command, arguments = { argument } }, function(failure, result)
    if failure then
      vim.notify(failure.message, vim.log.levels.WARN)
    else
      use(result)
    end
  end, 0)
end

local function about_selection(command)
  return function(client, call)
    local params = call.range > 0 and vim.lsp.util.make_given_range_params(nil, nil, 0, client.offset_encoding)
      or vim.lsp.util.make_range_params(0, client.offset_encoding)
    execute(client, command, { range = params.range }, function(result)
      vim.lsp.util.open_floating_preview(vim.split(result.text, "\n"), "matita", { border = "rounded" })
    end)
  end
end

M.show_type = about_selection("temperino.showType")
M.show_normal_form = about_selection("temperino.showNormalForm")

function M.find_lemmas(client, call)
  local position = vim.lsp.util.make_position_params(0, client.offset_encoding).position
  execute(client, "temperino.findLemmas", { position = position, pattern = call.args }, function(lemmas)
    if #lemmas == 0 then
      return vim.notify("No lemma in scope has a statement of that shape.")
    end
    local items = vim.tbl_map(function(lemma)
      local located = type(lemma.location) == "table"
      local item = located and vim.lsp.util.locations_to_items({ lemma.location }, client.offset_encoding)[1] or {}
      item.text = lemma.name .. " : " .. lemma.type:gsub("%s+", " ")
      return item
    end, lemmas)
    vim.fn.setqflist({}, " ", { title = "Lemmas", items = items })
    vim.cmd("botright copen")
  end)
end

return M
