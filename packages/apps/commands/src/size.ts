/** The bytes in a size of the configuration, such as `"256KiB"` or `"10GB"`. Any other value is given back. */
export function parseSize(size: unknown): unknown {
  const match = typeof size === 'string' ? /^(\d+(?:\.\d+)?) ?(?:([kmgtp])(i?))?b?$/i.exec(size) : null
  if (match === null) return size
  const [, number, unit = ' ', binary] = match
  return Math.floor(Number(number) * (binary ? 1024 : 1000) ** ' kmgtp'.indexOf(unit.toLowerCase()))
}
