import { checkText, decodeText } from '@hashloom/text'

/**
 * The JSON of a configuration, or of one value in it. Text that UTF-8 cannot hold is refused: it would reach a path, a
 * header or the rewritten file as U+FFFD.
 */
export function parseSettings(source: Uint8Array | string): unknown {
  const text = typeof source === 'string' ? source : decodeText(source, 'it')
  // Editors on Windows put a byte order mark first.
  return JSON.parse(text.replace(/^\ufeff/, ''), (key, value) => {
    checkText(key, 'a key')
    if (typeof value === 'string') checkText(value, key === '' ? 'the value' : `the value of ${JSON.stringify(key)}`)
    return value
  })
}
