-- From a payload to values, and which message a frame is. A failure is thrown as a fault.
--
-- A value is a table of its `field` and `type`, its place `from` and `to` in the payload, and by its type a `number`,
-- `bytes`, `text`, `elements`, or `members` in order and by name.
local message = {}

local function ensure(holds, problem, offset, field)
  if not holds then error({problem = problem, offset = offset, field = field}, 0) end
end

-- Whether knowledge is lacking, so that no other reading can be trusted either.
local function is_final(fault)
  return fault.problem == "needs_setting" or fault.problem == "needs_request"
end

-- What `action` gives, or else nil and its fault.
local function try(action, ...)
  local ok, outcome = pcall(action, ...)
  if ok then return outcome end
  if type(outcome) ~= "table" then error(outcome, 0) end
  return nil, outcome
end

local function member_at(value, path)
  for name in path:gmatch("[^.]+") do value = value and value.members[name] end
  return value
end

local function add_member(members, value)
  members[#members + 1] = value
  members[value.field.name] = value
end

-- What expressions can read: a struct's `members` so far, the `outer` numbers that it names, and the `reader`'s context.
local Scope = {}
Scope.__index = Scope

function Scope:field(path)
  local value = member_at(self, path)
  ensure(value and value.number ~= value.type.none, "presence", 0)
  return value.number
end

function Scope:header(name)
  return self.reader.walk.header[name]
end

function Scope:setting(name)
  ensure(self.reader.settings[name], "needs_setting", 0, name)
  return self.reader.settings[name]
end

function Scope:requested(name)
  local known = self.reader.request and self.reader.request.carried[name]
  ensure(known, "needs_request", 0, name)
  return known
end

function Scope:since(mark)
  return int(self.at - self.marks[mark])
end

local function is_utf8(text)
  local at = 1
  while true do
    at = text:find("[\x80-\xFF]", at)
    if not at then return true end
    local found = text:match("^[\xC2-\xDF][\x80-\xBF]", at)
      or text:match("^\xE0[\xA0-\xBF][\x80-\xBF]", at)
      or text:match("^\xED[\x80-\x9F][\x80-\xBF]", at)
      or text:match("^[\xE1-\xEC\xEE\xEF][\x80-\xBF][\x80-\xBF]", at)
      or text:match("^\xF0[\x90-\xBF][\x80-\xBF][\x80-\xBF]", at)
      or text:match("^[\xF1-\xF3][\x80-\xBF][\x80-\xBF][\x80-\xBF]", at)
      or text:match("^\xF4[\x80-\x8F][\x80-\xBF][\x80-\xBF]", at)
    if not found then return false end
    at = at + #found
  end
end

-- Each method reads from `at`, and no further than `limit`.
local Reader = {}
Reader.__index = Reader

function Reader:take(size, at, limit)
  ensure(size <= limit - at, "too_short", at)
  return self.payload:sub(at + 1, at + size)
end

local function length(amount, at)
  ensure(amount >= int(0), "size", at)
  return integer.plain(amount)
end

-- A number, and the place behind it.
function Reader:word(coding, max, at, limit)
  local size = coding.size or #self.payload:sub(at + 1, limit):match("^[0-9]*")
  local word = integer.decode(self:take(size, at, limit), coding, max)
  ensure(word, "not_digits", at)
  return word, at + size
end

-- Bytes or text, and the place behind them.
function Reader:sized(type, scope, at, limit)
  if type.terminator then
    local found, last = self.payload:find(type.terminator, at + 1, true)
    ensure(found and last <= limit, "unterminated", at)
    return self.payload:sub(at + 1, found - 1), last
  end
  local size = type.size or type.given and length(type.given(scope), at) or limit - at
  return self:take(size, at, limit), at + size
end

-- How to fill in a value of each kind.
local fill = {}

function fill.number(self, value, _, at, limit)
  local raw, to = self:word(value.type.coding, value.type.max, at, limit)
  ensure(not value.type.boolean or raw == int(0) or raw == int(1), "not_boolean", at)
  value.number, value.to = integer.extend(raw, value.type), to
end

function fill.bytes(self, value, scope, at, limit)
  value.bytes, value.to = self:sized(value.type, scope, at, limit)
end

function fill.text(self, value, scope, at, limit)
  local text, to = self:sized(value.type, scope, at, limit)
  local size = #text
  while size > 0 and text:sub(size, size) == value.type.pad do size = size - 1 end
  value.text, value.to = text:sub(1, size), to
  ensure(is_utf8(value.text), "not_text", at)
end

function fill.struct(self, value, around, at, limit)
  local outer = {}
  for index, read in ipairs(value.type.outer or {}) do outer[index] = read(around) end
  local scope = self:structure(model.structs[value.type.struct], at, limit, outer)
  value.members, value.to = scope.members, scope.at
end

function fill.list(self, value, scope, at, limit)
  local type, elements = value.type, {}
  local count = type.size or type.given and length(type.given(scope), at)
  while count and #elements < count or not count and at < limit do
    elements[#elements + 1] = self:value(value.field, type.element, scope, at, limit)
    at = elements[#elements].to
  end
  value.elements, value.to = elements, at
end

function fill.choice(self, value, scope, at, limit)
  local by_length = value.type.by_length
  for _, alternative in ipairs(value.type.alternatives) do
    local is_allowed = not alternative.condition or alternative.condition(scope)
    if is_allowed and self.payload:sub(at + 1, math.min(limit, at + #alternative.prefix)) == alternative.prefix then
      local taken, fault = try(self.present, self, alternative, scope, at, limit)
      if taken and (not by_length or taken.to == limit) then
        value.members, value.to = {}, taken.to
        return add_member(value.members, taken)
      end
      if fault and (not by_length or is_final(fault)) then error(fault, 0) end
    end
  end
  ensure(false, "no_alternative", at)
end

function Reader:value(field, type, scope, at, limit)
  local value = {field = field, type = type, from = at}
  fill[type.kind](self, value, scope, at, limit)
  return value
end

function Reader:present(field, scope, at, limit)
  local constant = field.constant_bytes
  if constant then ensure(self:take(#constant, at, limit) == constant, "constant", at) end
  return self:value(field, field.type, scope, at, limit)
end

-- The size of an EPC: what its PC word says, if the tag's CRC then confirms that, and otherwise all but that CRC.
function Reader:epc_size(pc, at, limit)
  local size = integer.plain(pc:rshift(11)) * 2
  if limit - at > size + 2 then
    local crc = int(0xFFFF)
    for _, byte in ipairs({self.payload:byte(at - 1, at + size + 2)}) do
      crc = crc:bxor(int(byte * 256))
      for _ = 1, 8 do crc = crc:lshift(1):bxor(int(crc >= int(0x8000) and 0x11021 or 0)) end
    end
    -- What CRC-16/GENIBUS leaves of any bytes with their own CRC behind them.
    if crc == int(0x1D0F) then return size end
  end
  return limit - at - 2
end

-- Adds a field to the scope, if it is there. Returns the place behind it.
function Reader:field(field, scope, at, limit)
  if field.condition and not field.condition(scope) then return at end
  local room
  if field.all_but then room = limit - at - length(field.all_but(scope), at) end
  if field.exactly then room = length(field.exactly(scope), at) end
  if field.pc then room = self:epc_size(scope.members[field.pc].number, at, limit) end
  ensure(not room or (room >= 0 and room <= limit - at), "too_short", at)
  if field.optional and (room or limit - at) == 0 then return at end
  local fills_room = room and field.flexible
  local value = self:present(field, scope, at, fills_room and at + room or limit)
  ensure(not fills_room or value.to == at + room, "too_long", value.to)
  add_member(scope.members, value)
  return value.to
end

-- How to take each kind of step. Each moves `scope.at` behind what it has read.
local steps = {}

function steps.header(self, _, field, scope)
  add_member(scope.members, {field = field, type = field.type, number = self.walk.header[field.header]})
end

function steps.mark(_, step, _, scope)
  scope.marks[step.mark] = scope.at
end

function steps.field(self, _, field, scope, limit)
  scope.at = self:field(field, scope, scope.at, limit)
end

function steps.word(self, step, _, scope, limit)
  local at = scope.at
  local word, to = self:word(step.coding, int(-1), at, limit)
  for _, piece in ipairs(step.pieces) do
    local field = scope.fields[piece.field]
    -- Its other pieces can be anywhere before, in an earlier word too.
    local value = scope.members[field.name] or {field = field, type = field.type, from = at, to = to, raw = int(0)}
    if not scope.members[field.name] then add_member(scope.members, value) end
    value.raw = integer.bits(word, piece.shift, piece.width):lshift(piece.value_shift):bor(value.raw)
    value.number = integer.extend(value.raw, field.type)
    ensure(not field.constant or field.constant == value.number, "constant", at, field.name)
  end
  scope.at = to
end

function steps.check_size(_, step, field, scope)
  local measured = (scope.marks[step.stop] or scope.at) - scope.marks[step.start]
  ensure(scope.members[field.name].number == int(measured), "size", scope.marks[step.own])
end

function Reader:structure(struct, at, limit, outer)
  local scope = {reader = self, fields = struct.fields, members = {}, marks = {}, at = at, outer = outer}
  setmetatable(scope, Scope)
  for _, step in ipairs(struct.steps) do
    local field = struct.fields[step.field]
    local _, fault = try(steps[step.kind], self, step, field, scope, limit)
    if fault then ensure(false, fault.problem, fault.offset, fault.field or field.name) end
  end
  return scope
end

function Reader:message(own)
  local scope = self:structure(model.structs[own.struct], 0, #self.payload)
  ensure(scope.at == #self.payload, "too_long", scope.at)
  ensure(not own.condition or own.condition(scope), "condition", 0)
  return scope.members
end

-- The first candidate that fits, or else nil and the fault that got furthest. Among `answers`, an event that fits
-- ends the search with neither, and one that doesn't is no fault.
function Reader:first_of(candidates, answers)
  local furthest
  for _, candidate in ipairs(candidates) do
    local own = model.messages[candidate.message]
    local fits = frame.fits(self.walk, candidate.header)
    if fits and own.gate and not own.gate(setmetatable({reader = self}, Scope)) then
      furthest = furthest or {problem = "unknown_header", offset = -1}
    elseif fits then
      local members, fault = try(self.message, self, own)
      if answers and own.kind == "event" then
        if members then return nil end
      elseif members then
        return {message = own, command = model.commands[candidate.command], members = members, answers = answers}
      else
        fault.message = own
        if is_final(fault) then return nil, fault end
        if not furthest or fault.offset > furthest.offset then furthest = fault end
      end
    end
  end
  return nil, furthest
end

local function describe(fault)
  if not fault or not fault.message then return model.problems.unknown_header end
  if fault.problem == "needs_setting" then
    return ("the setting `%s` is needed to tell what this is; state it in the preferences"):format(fault.field)
  end
  local text = model.problems[fault.problem]
  if fault.problem == "needs_request" then
    text = ("`%s`: %s"):format(fault.field, text)
  elseif fault.field then
    text = ("`%s` at payload byte %d: %s"):format(fault.field, fault.offset, text)
  elseif fault.problem == "too_long" then
    text = ("%s, from payload byte %d"):format(text, fault.offset)
  end
  return ("as the %s %s, %s"):format(fault.message.name, fault.message.kind, text)
end

-- The message in a frame, or else nil and why there is none. `request` is the one under way, if that is known.
function message.decode(walk, side, request, settings)
  local reader = setmetatable({walk = walk, payload = walk.payload, request = request, settings = settings}, Reader)
  local found, fault
  if side == "reader" and request then found, fault = reader:first_of(request.command.answers, true) end
  if not (found or fault) then found, fault = reader:first_of(side == "host" and model.requests or model.unasked) end
  if found then return found end
  return nil, describe(fault)
end

-- What the answers to a request need to know of it.
function message.as_request(found, packet)
  local carried = {}
  for name, path in pairs(found.command.carried) do
    local value = member_at(found, path)
    carried[name] = value and value.number
  end
  return {command = found.command, carried = carried, packet = packet}
end

return message
