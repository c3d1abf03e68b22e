-- The port, the framing and the settings, as the user states them in Wireshark.
local preferences = {}

local protocol, ports = fields.protocol, DissectorTable.get("tcp.port")
local prefs = protocol.prefs

local function menu(label, options, chosen, doc)
  local entries = {}
  for index, option in ipairs(options) do entries[index] = {index, option.name, index} end
  return Pref.enum(label, chosen, doc, entries, false)
end

local OWNERS = {{name = "reader"}, {name = "host"}}

prefs.port = Pref.uint("TCP port", model.port, "The port whose traffic is dissected, or 0 for none")
prefs.port_owner = menu("The port belongs to the", OWNERS, 1, "The host has it if the reader is the one that connects")
prefs.framing = menu("Framing", model.framings, model.framing, "The frames on this kind of connection")

-- What a setting that is no plain number can be, and which of those it starts as.
local function options_of(setting)
  local values = setting.type.boolean and {{name = "false", value = int(0)}, {name = "true", value = int(1)}}
    or model.enums[setting.type.enum]
  if not values then return nil end
  local options, chosen = {{name = "(not stated)"}}, not setting.value and 1
  for index, named in ipairs(values) do
    options[index + 1] = named
    chosen = chosen or (named.value == setting.value and index + 1)
  end
  if not chosen then
    chosen = #options + 1
    options[chosen] = {name = integer.decimal(setting.value, setting.type), value = setting.value}
  end
  return options, chosen
end

for _, setting in ipairs(model.settings) do
  local options, chosen = options_of(setting)
  local doc = setting.doc or setting.name
  setting.options = options
  prefs["setting_" .. setting.name] = options and menu(setting.name, options, chosen, doc)
    or Pref.string(setting.name, setting.value and integer.decimal(setting.value, setting.type) or "", doc)
end

-- A number of this type, in decimal or 0x hex.
local function parse(text, type)
  local minus, digits = text:match("^%s*(%-?)(%w+)%s*$")
  if not digits or (minus == "-" and not type.signed) then return nil end
  local max = int(-1):rshift(64 - type.bits):rshift(type.signed and 1 or 0) + int(#minus)
  local hex = digits:match("^0x(.*)")
  local value = integer.from_digits(hex or digits, hex and 16 or 10, max)
  return value and (minus == "-" and int(0) - value or value)
end

local function stated(setting)
  local given = prefs["setting_" .. setting.name]
  if setting.options then return setting.options[given].value end
  local value = parse(given, setting.type)
  if not value and given ~= "" then
    report_failure(("%s: `%s` is no value of the setting `%s`"):format(model.name, given, setting.name))
  end
  return value
end

-- The port that it has taken, from whom, and its own name in the table.
local claim

local function move_to(port)
  -- Another dissector may have taken the port since.
  if claim and tostring(ports:get_dissector(claim.port)) == claim.name then
    if claim.former then ports:add(claim.port, claim.former) else ports:remove(claim.port, protocol) end
  end
  claim = nil
  if port > 65535 then return report_failure(("%s: TCP ports end at 65535"):format(model.name)) end
  if port == 0 then return end
  claim = {port = port, former = ports:get_dissector(port)}
  ports:add(port, protocol)
  claim.name = tostring(ports:get_dissector(port))
end

-- Takes in what the preferences say now.
function preferences.apply()
  preferences.framing, preferences.settings = model.framings[prefs.framing], {}
  preferences.reader_has_port = OWNERS[prefs.port_owner].name == "reader"
  for _, setting in ipairs(model.settings) do preferences.settings[setting.name] = stated(setting) end
  if not claim or claim.port ~= prefs.port then move_to(prefs.port) end
end

return preferences
