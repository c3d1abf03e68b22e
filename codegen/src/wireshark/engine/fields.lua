-- Registers the protocol, and all that a filter can name.

-- The prefix keeps a model's name apart from Wireshark's own protocols and from the words of its filters.
local prefix = "tagwire_" .. model.name
local protocol = Proto(prefix, model.name .. " reader protocol (tagwire)")

local by_name, all = {}, {}

local function register(name, make, ...)
  by_name[name] = make(prefix .. "." .. name, name:match("[^.]*$"), ...)
  all[#all + 1] = by_name[name]
end

local function register_text(name, doc)
  register(name, ProtoField.string, base.UNICODE, doc)
end

local function register_bytes(name, doc)
  register(name, ProtoField.bytes, base.NONE, doc)
end

-- Wireshark takes an enum's values as Lua numbers, and so only these.
local function is_nameable(type, value)
  return type.bits <= 32 or (value >= int(0) and value < int(1):lshift(53))
end

local function register_number(name, type, display, doc)
  if type.boolean then return register(name, ProtoField.bool, base.NONE, nil, 0, doc) end
  local names
  for _, named in ipairs(model.enums[type.enum] or {}) do
    if is_nameable(type, named.value) then
      names = names or {}
      local key = integer.plain(named.value)
      names[key] = names[key] or named.name
    end
  end
  local width = type.bits > 32 and 64 or 8 * math.ceil(type.bits / 8)
  register(name, ProtoField[("%sint%d"):format(type.signed and "" or "u", width)], display, names, 0, doc)
end

local function register_field(name, type, doc)
  if type.kind == "list" then return register_field(name, type.element, doc) end
  if type.kind == "number" then return register_number(name, type, base.DEC, doc) end
  if type.kind == "bytes" then return register_bytes(name, doc) end
  if type.kind == "struct" then register(name, ProtoField.none, doc) else register_text(name, doc) end
  for _, member in ipairs(type.struct and model.structs[type.struct].fields or type.alternatives or {}) do
    register_field(name .. "." .. member.name, member.type, member.doc)
  end
end

for _, own in ipairs(model.messages) do
  register_field(own.kind .. "." .. own.name, {kind = "struct", struct = own.struct}, own.doc)
end

-- Layouts share a field by its name, so it must hold the widest of them.
local frame_numbers = {}

local function note_part(part)
  if part.bytes and not by_name["marker." .. part.name] then register_bytes("marker." .. part.name, part.doc) end
  for _, slot in ipairs(part.slots or {}) do
    local number = frame_numbers[slot.name] or {bits = 0, doc = part.doc, is_length = slot.over and not slot.algorithm}
    number.bits, number.is_checksum = math.max(number.bits, slot.bits), number.is_checksum or slot.algorithm
    frame_numbers[slot.name] = number
  end
end

for _, framing in ipairs(model.framings) do
  for _, side in ipairs({"host", "reader"}) do
    for _, layout in ipairs(framing[side]) do
      for _, part in ipairs(layout.parts) do note_part(part) end
    end
  end
end

for name, number in pairs(frame_numbers) do
  register_number("frame." .. name, number, number.is_length and base.DEC or base.HEX, number.doc)
  if number.is_checksum then
    register_number("frame." .. name .. ".expected", number, base.HEX, "What the frame's bytes give")
  end
end

register_text("from", "Who sent it: host or reader")
register_text("kind", "request, reply, item, error, event, unknown or noise")
register_text("name", "The command that it belongs to, or else the event or error")
register_text("layout", "The frame's layout, where a side has several")
register_text("meaning", "Why the reader refused")
register_text("problem", "Why it is unknown or noise")
register_bytes("epc", "The EPC of a tag read, in any message")
register_bytes("payload", "A payload that fits no message")
register_bytes("noise", "Bytes in no frame")
register_bytes("unfinished", "The start of a frame that a later segment may end")
register("checksum", ProtoField.uint8, base.DEC, {[0] = "bad", [1] = "good"}, 0, "The verdict on a checksum")
register("request_in", ProtoField.framenum, base.NONE, frametype.REQUEST, 0, "The packet with the request")
protocol.fields = all

local experts = {}
for name, about in pairs({
  bad_checksum = {"Bad checksum", expert.group.CHECKSUM, expert.severity.ERROR},
  noise = {"Bytes in no frame", expert.group.MALFORMED, expert.severity.WARN},
  unknown = {"A sound frame that fits no message", expert.group.UNDECODED, expert.severity.WARN},
  refusal = {"The reader refused", expert.group.RESPONSE_CODE, expert.severity.NOTE},
  gap = {"Bytes before this segment are missing", expert.group.SEQUENCE, expert.severity.WARN},
  old_bytes = {"Repeated or late bytes are passed over", expert.group.SEQUENCE, expert.severity.NOTE},
}) do
  experts[name] = ProtoExpert.new(prefix .. ".expert." .. name, about[1], about[2], about[3])
end
protocol.experts = experts

return {protocol = protocol, named = by_name, experts = experts, frame_numbers = frame_numbers, is_nameable = is_nameable}
