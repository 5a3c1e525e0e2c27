-- The user's options, from `vim.g.pentaglot`.

---@class pentaglot.Options
---@field command? string|string[] What starts `pentaglot`, without a subcommand.
---@field settings? table The server's settings: `dialects`, `severities`, `inlayHints`, `trialRun` and others.

---@return pentaglot.Options
return function()
  return vim.g.pentaglot or {}
end
