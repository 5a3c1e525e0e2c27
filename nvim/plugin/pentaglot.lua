-- Loads the plugin once, if Neovim is new enough.
if vim.g.loaded_pentaglot then
  return
end
vim.g.loaded_pentaglot = true

if vim.fn.has("nvim-0.10") == 0 then
  vim.notify("Pentaglot needs Neovim 0.10 or newer.", vim.log.levels.WARN)
  return
end

require("pentaglot").setup()
