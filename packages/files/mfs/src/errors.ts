// Programs written for Kubo look for "file does not exist" and "already" in a message, so those words stay.
import { HashloomError } from '@hashloom/interface'

export type Names = readonly string[]

export function pathOf(names: Names): string {
  return `/${names.join('/')}`
}

export function quote(names: Names): string {
  return JSON.stringify(pathOf(names))
}

export function notFound(names: Names): HashloomError {
  return new HashloomError('ERR_NOT_FOUND', `${quote(names)}: file does not exist`)
}

export function exists(names: Names): HashloomError {
  return new HashloomError('ERR_EXISTS', `${quote(names)}: file already exists`)
}

export function notDirectory(names: Names): HashloomError {
  return new HashloomError('ERR_NOT_DIRECTORY', `${quote(names)} is not a directory`)
}

export function notFile(names: Names, type: string): HashloomError {
  return new HashloomError('ERR_NOT_FILE', `${quote(names)} is a ${type}, not a file`)
}

export function invalid(message: string): HashloomError {
  return new HashloomError('ERR_INVALID', message)
}

export function closed(what: string): HashloomError {
  return new HashloomError('ERR_CLOSED', `${what} is closed`)
}

export function checkCounts(counts: Record<string, number | undefined>): void {
  for (const [name, value] of Object.entries(counts)) {
    if (value === undefined || (Number.isSafeInteger(value) && value >= 0)) continue
    throw invalid(`${name} must be a whole number that is not negative, not ${JSON.stringify(value)}`)
  }
}
