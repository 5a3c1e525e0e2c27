-- What a terminal driver does for a program's input: echo, erasing, and keys typed ahead.
local M = {}

local ERASE = { ["\127"] = true, ["\b"] = true }
local CTRL_D, CTRL_U = "\4", "\21"

-- Text as keys: each is a character or an escape sequence.
---@param text string
---@return string[]
function M.split_keys(text)
  local keys, at = {}, 1
  while at <= #text do
    local key = text:match("^\27%[[0-?]*[@-~]", at) or text:match("^\27O.", at) or text:match("^.[\128-\191]*", at)
    table.insert(keys, key == "\r" and "\n" or key)
    at = at + #key
  end
  return keys
end

---@class pentaglot.LineDiscipline
---@field press fun(key: string)
---@field read fun(single_key: boolean) The program waits for input.

---@param echo fun(text: string)
---@param send fun(input: { text?: string, ["end"]?: boolean })
---@return pentaglot.LineDiscipline
function M.new(echo, send)
  local ahead, line = {}, {}
  local wanted ---@type "key"|"line"|nil

  local function erase(count)
    for _ = 1, math.min(count, #line) do
      echo(("\b \b"):rep(vim.fn.strwidth(table.remove(line))))
    end
  end

  ---@return table? input
  local function edit(key)
    if key == CTRL_D and #line == 0 then
      return { ["end"] = true }
    elseif wanted == "key" then
      return { text = key }
    elseif key == "\n" then
      echo(key)
      return { text = table.concat(line) .. key }
    elseif ERASE[key] or key == CTRL_U then
      erase(key == CTRL_U and #line or 1)
    elseif key:byte() >= 32 or key == "\t" then
      echo(key == "\t" and " " or key)
      table.insert(line, key)
    end
  end

  local function catch_up()
    while wanted and ahead[1] do
      local input = edit(table.remove(ahead, 1))
      if input then
        wanted, line = nil, {}
        send(input)
      end
    end
  end

  return {
    press = function(key)
      table.insert(ahead, key)
      catch_up()
    end,
    read = function(single_key)
      wanted = single_key and "key" or "line"
      catch_up()
    end,
  }
end

return M
