-- Sums, XOR and CRCs of up to 64 bits.
local ZERO, ONE = int(0), int(1)

local function reflect(value, width)
  local mirrored = ZERO
  for at = 0, width - 1 do mirrored = mirrored:lshift(1):bor(value:rshift(at):band(ONE)) end
  return mirrored
end

-- What each byte does to a register that is kept mirrored, so that bytes always meet its low end.
local function crc_table(algorithm)
  local poly, entries, inputs = reflect(algorithm.poly, algorithm.width), {}, {}
  for byte = 0, 255 do
    local register = int(byte)
    for _ = 1, 8 do register = register:rshift(1):bxor(register:band(ONE) == ONE and poly or ZERO) end
    entries[byte] = register
    inputs[byte] = algorithm.reflect_in and int(byte) or reflect(int(byte), 8)
  end
  return {entries = entries, inputs = inputs, start = reflect(algorithm.init, algorithm.width)}
end

local fold = {}

function fold.crc(algorithm, bytes)
  algorithm.table = algorithm.table or crc_table(algorithm)
  local entries, inputs, register = algorithm.table.entries, algorithm.table.inputs, algorithm.table.start
  for at = 1, #bytes do
    local low = integer.bits(register:bxor(inputs[bytes:byte(at)]), 0, 8)
    register = register:rshift(8):bxor(entries[integer.plain(low)])
  end
  return algorithm.reflect_out and register or reflect(register, algorithm.width)
end

function fold.remainder(algorithm, bytes)
  local register = algorithm.init
  for at = 1, #bytes do
    for bit = 7, 0, -1 do
      local overflows = register:rshift(algorithm.width - 1):band(ONE) == ONE
      register = register:lshift(1):bor(int(bytes:byte(at)):rshift(bit):band(ONE)):bxor(overflows and algorithm.poly or ZERO)
    end
  end
  return register
end

function fold.sum(algorithm, bytes)
  local sum = 0
  for at = 1, #bytes do sum = sum + bytes:byte(at) end
  return algorithm.init + int(sum)
end

function fold.lrc(algorithm, bytes)
  return ZERO - fold.sum(algorithm, bytes)
end

function fold.xor(algorithm, bytes)
  local all = algorithm.init
  for at = 1, #bytes do all = all:bxor(int(bytes:byte(at))) end
  return all
end

-- What a frame's checksum must hold, given the bytes that it covers.
return function(slot, bytes)
  local algorithm = model.algorithms[slot.algorithm]
  local result = integer.bits(fold[algorithm.kind](algorithm, bytes):bxor(algorithm.xor_out), 0, algorithm.width)
  for _, pair in ipairs(slot.adjust) do
    if pair[1] == result then return pair[2] end
  end
  return result
end
