-- A stand-in for nvim-dap, which no package registry has: the part of its interface that the plugin uses, with a
-- real adapter behind it. Set NVIM_DAP to a checkout to run the same tests with the real one.
local M = { adapters = {}, configurations = {} }
M.listeners = { before = vim.defaulttable(), after = vim.defaulttable(), on_session = {} }

local current
local breakpoints = {}

local function announce(session, name, handle, ...)
  for _, listener in pairs(M.listeners.before[name]) do
    listener(session, ...)
  end
  handle(...)
  for _, listener in pairs(M.listeners.after[name]) do
    listener(session, ...)
  end
end

local function start(adapter, config)
  local session = { config = config, capabilities = {}, threads = {}, on_close = {} }
  local callbacks, unread, process = {}, "", nil

  function session:request(command, arguments, callback)
    table.insert(callbacks, callback or function() end)
    local body = vim.json.encode({ seq = #callbacks, type = "request", command = command, arguments = arguments })
    process:write(("Content-Length: %d\r\n\r\n%s"):format(#body, body))
  end

  function session:update_threads()
    self:request("threads", nil, function(_, body)
      self.threads[body.threads[1].id] = body.threads[1]
    end)
  end

  function session:close()
    self.closed = true
    for _, listener in pairs(self.on_close) do
      listener(self)
    end
    process:write(nil)
  end

  local events = {
    initialized = function()
      session:request("setBreakpoints", { source = { path = config.program }, breakpoints = breakpoints })
      session:request("configurationDone")
    end,
    stopped = function(stop)
      session:request("stackTrace", { threadId = stop.threadId }, function(_, body)
        local frame = body.stackFrames[1]
        vim.api.nvim_set_current_win(vim.fn.bufwinid(vim.fn.bufadd(frame.source.path)))
        vim.fn.cursor(frame.line, frame.column)
      end)
    end,
    terminated = function()
      session:close()
    end,
  }

  local function receive(_, data)
    unread = unread .. (data or "")
    while true do
      local size, first = unread:match("^Content%-Length: (%d+)\r\n\r\n()")
      if not size or #unread < first + size - 1 then
        return
      end
      local message = vim.json.decode(unread:sub(first, first + size - 1))
      unread = unread:sub(first + size)
      vim.schedule(function()
        if message.event then
          announce(session, "event_" .. message.event, events[message.event] or function() end, message.body)
        else
          local failure = not message.success and message or nil
          announce(session, message.command, callbacks[message.request_seq], failure, message.body)
        end
      end)
    end
  end

  process = vim.system({ adapter.command, unpack(adapter.args) }, { stdin = true, stdout = receive })
  session:request("initialize", { adapterID = "nvim-dap" }, function()
    session:request("launch", config, function(failure)
      return failure and session:close()
    end)
  end)
  return session
end

function M.run(config)
  if current and not current.closed then
    current:close()
  end
  M.adapters[config.type](function(adapter)
    adapter.enrich_config(config, function(launch)
      current = start(adapter, launch)
      for _, listener in pairs(M.listeners.on_session) do
        listener(nil, current)
      end
    end)
  end)
end

function M.session()
  return current
end

function M.restart()
  M.run(current.config)
end

function M.toggle_breakpoint()
  table.insert(breakpoints, { line = vim.fn.line(".") })
  if current and not current.closed then
    current:request("setBreakpoints", { source = { path = vim.api.nvim_buf_get_name(0) }, breakpoints = breakpoints })
  end
end

function M.continue()
  current:request("continue", { threadId = next(current.threads) })
end

function M.pause()
  current:request("pause", { threadId = assert(next(current.threads)) })
end

return M
