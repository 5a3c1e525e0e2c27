-- Finds the `pentaglot` program, or installs it from the checkout that holds this plugin.
local options = require("pentaglot.options")

local M = {}

M.missing = "Pentaglot: the `pentaglot` program was not found. Run :PentaglotInstall, put it on PATH, "
  .. "or set vim.g.pentaglot.command."

M.checkout = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h:h")
local own_environment = vim.fs.joinpath(vim.fn.stdpath("data"), "pentaglot", "venv")

local function inside(environment, program)
  local windows = vim.fn.has("win32") == 1
  return vim.fs.joinpath(environment, windows and "Scripts" or "bin", program .. (windows and ".exe" or ""))
end

-- The opened folder is never among them: opening a file must not run anything from it.
---@return string[][]
function M.candidates()
  local chosen = options().command
  if chosen then
    return { type(chosen) == "string" and { vim.fs.normalize(chosen) } or chosen }
  end
  return {
    { "pentaglot" },
    { inside(own_environment, "pentaglot") },
    { inside(vim.fs.joinpath(M.checkout, ".venv"), "pentaglot") },
  }
end

---@param ... string
---@return string[]? arguments The whole command line, or nil if the program is not installed.
function M.command(...)
  for _, candidate in ipairs(M.candidates()) do
    if vim.fn.executable(candidate[1]) == 1 then
      return vim.list_extend(vim.deepcopy(candidate), { ... })
    end
  end
end

local function find_python()
  for _, name in ipairs({ "python3", "python", "python3.14", "python3.13", "python3.12", "python3.11", "py" }) do
    local probe = { name, "-I", "-c", "import sys; sys.exit(sys.version_info < (3, 11))" }
    if vim.fn.executable(name) == 1 and vim.system(probe):wait().code == 0 then
      return name
    end
  end
end

---@param steps string[][]
---@param done fun()
local function run_in_turn(steps, done)
  if #steps == 0 then
    return done()
  end
  local finished = vim.schedule_wrap(function(result)
    if result.code == 0 then
      run_in_turn(vim.list_slice(steps, 2), done)
    else
      vim.notify("Pentaglot: the install failed.\n" .. result.stdout .. result.stderr, vim.log.levels.ERROR)
    end
  end)
  vim.system(steps[1], { text = true }, finished)
end

---@param done fun()
function M.install(done)
  local python = find_python()
  if not python then
    return vim.notify("Pentaglot needs Python 3.11 or newer, and none is on PATH.", vim.log.levels.ERROR)
  end
  vim.notify("Pentaglot: installing into " .. own_environment)
  run_in_turn({
    { python, "-I", "-m", "venv", own_environment },
    { inside(own_environment, "python"), "-I", "-m", "pip", "install", "--quiet", M.checkout },
  }, done)
end

return M
