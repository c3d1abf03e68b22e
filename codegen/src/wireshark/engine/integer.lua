-- Whole numbers. Lua 5.2 has only doubles and no bit operators, so every number from the wire is Wireshark's Int64.
-- An unsigned one has the same bits, and only its type tells how to print it.
local integer = {}

-- From a small Lua number, or from 16 hex digits.
function integer.new(value)
  if type(value) == "string" then return Int64.fromhex(value) end
  return Int64.new(value)
end

-- As a Lua number, which is exact up to 53 bits.
function integer.plain(value)
  return math.floor(value:tonumber())
end

-- `width` bits, of which the lowest is `shift` bits up.
function integer.bits(value, shift, width)
  return value:lshift(64 - shift - width):rshift(64 - width)
end

-- The value of the low bits as this type.
function integer.extend(raw, type)
  if not type.signed then return raw end
  return raw:lshift(64 - type.bits):arshift(64 - type.bits)
end

-- The number that digits spell, unless it is above `max`.
function integer.from_digits(digits, radix, max)
  if not digits:find(radix == 16 and "^[0-9A-Fa-f]+$" or "^[0-9]+$") then return nil end
  local value, most, base = UInt64.new(0), UInt64.new(max), UInt64.new(radix)
  for at = 1, #digits do
    local digit = UInt64.new(tonumber(digits:sub(at, at), radix))
    if digit > most or value > (most - digit) / base then return nil end
    value = value * base + digit
  end
  return Int64.new(value)
end

-- The number that bytes hold in this coding, or nil for wrong digits.
function integer.decode(bytes, coding, max)
  if coding.radix then return integer.from_digits(bytes, coding.radix, max) end
  if coding.little_endian then bytes = bytes:reverse() end
  local value = Int64.new(0)
  for at = 1, #bytes do value = value:lshift(8):bor(Int64.new(bytes:byte(at))) end
  return value
end

function integer.decimal(value, type)
  return tostring(type.signed and value or UInt64.new(value))
end

-- At least two hex digits.
function integer.hex(value)
  return value:tohex():upper():match("^0*(.-..)$")
end

return integer
