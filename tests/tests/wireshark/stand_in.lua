-- As much of Wireshark's API as a dissector uses, to run one on Lua 5.4, which older Wiresharks lack.
-- Usage: lua5.4 stand_in.lua DISSECTOR SEGMENTS PORT. It prints PDML.
local script, segments, port = ...

local function nothing() return nil end
local function anything(value) return setmetatable({}, {__index = function() return value end}) end

local function wide(signed)
  local class = {}
  local function bits(value) return type(value) == "table" and value.bits or assert(math.tointeger(value)) end
  function class.new(value) return setmetatable({bits = bits(value)}, class) end
  function class.fromhex(digits) return class.new(tonumber(digits, 16)) end
  local less = signed and function(a, b) return a < b end or math.ult
  local function divide(a, b)
    if signed then return (a - math.fmod(a, b)) // b end
    local quotient = ((a >> 1) // b) << 1
    return quotient + (math.ult(a - quotient * b, b) and 0 or 1)
  end
  for name, operate in pairs({
    __add = function(a, b) return a + b end,
    __sub = function(a, b) return a - b end,
    __mul = function(a, b) return a * b end,
    __div = divide,
    __mod = math.fmod,
    band = function(a, b) return a & b end,
    bor = function(a, b) return a | b end,
    bxor = function(a, b) return a ~ b end,
    lshift = function(a, b) return a << (b & 63) end,
    rshift = function(a, b) return a >> (b & 63) end,
    arshift = function(a, b) return a < 0 and ~(~a >> b) or a >> b end,
  }) do
    class[name] = function(a, b) return class.new(operate(bits(a), bits(b))) end
  end
  function class.__eq(a, b) return a.bits == b.bits end
  function class.__lt(a, b) return less(bits(a), bits(b)) end
  function class.__le(a, b) return not less(bits(b), bits(a)) end
  function class:tonumber() return self.bits + 0.0 end
  function class:tohex() return ("%016x"):format(self.bits) end
  function class:__tostring()
    if signed or self.bits >= 0 then return tostring(self.bits) end
    return divide(self.bits, 10) .. self.bits - divide(self.bits, 10) * 10
  end
  class.__index = class
  return class
end

Int64, UInt64 = wide(true), wide(false)
base, frametype, expert = anything(0), anything(0), anything(anything(0))
ProtoExpert, DissectorTable = anything(nothing), anything(function() return anything(nothing) end)
Pref = anything(function(_, default) return default end)
ProtoField = anything(function(name, _, _, names) return {name = name, names = type(names) == "table" and names} end)

local protocol, tcp
function Proto(name)
  protocol = {name = name, prefs = {}}
  return protocol
end
Field = {new = function(name) return function() return {value = tcp[name]} end end}

local function tvb_of(hex)
  local bytes = hex:gsub("..", function(digits) return string.char(tonumber(digits, 16)) end)
  local function range(_, from, size)
    assert(from >= 0 and size >= 0 and from + size <= #bytes, "the range is out of bounds")
    return bytes:sub(from + 1, from + size)
  end
  local methods = {len = function() return #bytes end, raw = function(_, from) return bytes:sub(from + 1) end}
  return setmetatable(methods, {__call = range})
end
ByteArray = {new = function(hex) return {tvb = function() return tvb_of(hex) end} end}

local lines = {}
local Item = {set_generated = nothing, add_proto_expert_info = nothing}
Item.__index = Item

function Item.add(_, field, range, value)
  local item = setmetatable({name = field.name or "", tag = field == protocol and "proto" or "field"}, Item)
  if value == nil then value = range:gsub(".", function(byte) return (":%02x"):format(byte:byte()) end):sub(2) end
  if type(value) == "boolean" then value = value and 1 or 0 end
  local named = field.names and field.names[type(value) == "table" and value.bits or value]
  item.show = tostring(value)
  item.label = named and (": %s (%s)"):format(named, item.show) or ": " .. item.show
  lines[#lines + 1] = item
  return item
end

function Item:append_text(text) self.label = self.label .. text end

local function escape(text)
  return (text:gsub("&", "&amp;"):gsub('"', "&quot;"):gsub("[\0-\31]", "?"))
end

dofile(script)
protocol.init()
local number = 0
for line in io.lines(segments) do
  local connection, sequence, from, to, hex = line:match("(%d+) (%d+) (%d+) (%d+) (%x+)")
  number, lines, tcp = number + 1, {}, {["tcp.stream"] = tonumber(connection), ["tcp.seq"] = tonumber(sequence)}
  local pinfo = {number = number, src_port = tonumber(from), dst_port = tonumber(to), match_uint = tonumber(port)}
  pinfo.src, pinfo.cols = "192.0.2.1", anything(anything(nothing))
  protocol.dissector(tvb_of(hex), pinfo, Item)
  print("<packet>")
  for _, item in ipairs(lines) do
    print(('<%s name="%s" showname="%s" show="%s">'):format(item.tag, item.name, escape(item.label), escape(item.show)))
  end
end
