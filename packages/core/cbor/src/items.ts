// The first byte of a CBOR item (RFC 8949, section 3): its major type in the top three bits, or a whole simple value.

export const UNSIGNED = 0x00
export const NEGATIVE = 0x20
export const BYTES = 0x40
export const TEXT = 0x60
export const ARRAY = 0x80
export const MAP = 0xa0
export const TAG = 0xc0
export const FALSE = 0xf4
export const TRUE = 0xf5
export const NULL = 0xf6
export const FLOAT = 0xfb
export const LINK_TAG = 42
