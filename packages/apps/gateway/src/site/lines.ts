import { HashloomError } from '@hashloom/interface'

export interface Line {
  readonly text: string
  /** Throws ERR_CORRUPT with this line's number. */
  fail(reason: string): never
}

/** The lines of a rules file, trimmed, without comments and blank ones. */
export function ruleLines(file: string): Line[] {
  return file
    .split(/\r\n?|\n/)
    .map((text, index) => ({
      text: text.trim(),
      fail(reason: string): never {
        throw new HashloomError('ERR_CORRUPT', `line ${index + 1}: ${reason}`)
      },
    }))
    .filter(({ text }) => text !== '' && !text.startsWith('#'))
}

/** The segments of a rule's path. It may be written plainly or percent-encoded, and a lone `%` stands for itself. */
export function patternSegments(path: string): string[] {
  return path
    .split('/')
    .filter((part) => part !== '')
    .map((part) => {
      try {
        return decodeURIComponent(part)
      } catch {
        return part
      }
    })
}
