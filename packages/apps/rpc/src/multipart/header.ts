import { malformed } from './parts.ts'

export interface HeaderValue {
  /** In lower case, as are the names of the parameters. */
  readonly value: string
  readonly parameters: ReadonlyMap<string, string>
}

/** A header such as `form-data; name="file"; filename="a"`. */
export function parseHeader(text: string): HeaderValue {
  const [value = ''] = text.split(';', 1)
  const parameters = new Map<string, string>()
  const parameter = /;[ \t]*(?:([^\s=;"]+)[ \t]*=[ \t]*(?:"([^"\\]*(?:\\.[^"\\]*)*)"|([^\s;"]+))?[ \t]*)?/sy
  for (let at = value.length; at < text.length; at = parameter.lastIndex) {
    parameter.lastIndex = at
    const match = parameter.exec(text)
    if (match === null) throw malformed(`cannot read the header ${JSON.stringify(text.slice(0, 200))}`)
    // Other backslashes stay, as in Go, because browsers do not escape them.
    const [, name, quoted, bare = ''] = match
    if (name !== undefined) parameters.set(name.toLowerCase(), quoted?.replace(/\\(["\\])/g, '$1') ?? bare)
  }
  return { value: value.trim().toLowerCase(), parameters }
}
