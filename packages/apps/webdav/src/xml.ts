import type { IncomingMessage } from 'node:http'
import { messageOf } from '@hashloom/interface'
import { parseXml, XmlElement, XmlText } from '@rgrove/parse-xml'
import { Refusal } from './status.ts'

export const DAV = 'DAV:'
export const PROLOG = '<?xml version="1.0" encoding="utf-8"?>\n'
export const XML_TYPE = 'application/xml; charset=utf-8'
const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace'
const MAX_BODY = 256 * 1024

export interface Name {
  readonly namespace: string
  readonly name: string
}

/** An element whose prefixes have been resolved. */
export interface Element extends Name {
  readonly attributes: readonly (Name & { readonly value: string })[]
  readonly children: readonly (Element | string)[]
}

export function escapeXml(text: string): string {
  return text.replace(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`)
}

function resolve(element: XmlElement, outer: ReadonlyMap<string, string>): Element {
  const scope = new Map(outer)
  const plain: [string, string][] = []
  for (const [key, value] of Object.entries(element.attributes)) {
    if (key !== 'xmlns' && !key.startsWith('xmlns:')) plain.push([key, value])
    else if (key !== 'xmlns' && value === '') throw new Error(`${key} names no namespace`)
    else scope.set(key.slice('xmlns:'.length), value)
  }
  function nameOf(qualified: string, fallback: string): Name {
    const [, prefix, name] = /^(?:([^:]+):)?([^:\d.-][^:]*)$/.exec(qualified) ?? []
    const namespace = prefix === undefined ? fallback : scope.get(prefix)
    if (name === undefined || namespace === undefined) throw new Error(`${qualified} is in no declared namespace`)
    return { namespace, name }
  }
  return {
    ...nameOf(element.name, scope.get('') ?? ''),
    attributes: plain.map(([key, value]) => ({ ...nameOf(key, ''), value })),
    children: element.children.flatMap((child): (Element | string)[] =>
      child instanceof XmlElement ? [resolve(child, scope)] : child instanceof XmlText ? [child.text] : [],
    ),
  }
}

/** The body of a request, which must be a `DAV:` element of this name. Undefined if it is empty. */
export async function readXml(request: IncomingMessage, expected: string): Promise<Element | undefined> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length
    if (size > MAX_BODY) throw new Refusal(413, `the XML of a request has at most ${MAX_BODY} bytes`)
    chunks.push(chunk)
  }
  if (size === 0) return undefined
  const bytes = Buffer.concat(chunks)
  try {
    const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8'
    const { root } = parseXml(new TextDecoder(encoding, { fatal: true }).decode(bytes))
    const element = resolve(root!, new Map([['xml', XML_NAMESPACE]]))
    if (element.namespace !== DAV || element.name !== expected) throw new Error(`it is no ${expected} element`)
    return element
  } catch (error) {
    throw new Refusal(400, `the body cannot be read: ${messageOf(error)}`)
  }
}

export function elementsOf(parent: Element | undefined): Element[] {
  return parent?.children.filter((child) => typeof child !== 'string') ?? []
}

/** The first child in the namespace `DAV:` with this name. */
export function childOf(parent: Element | undefined, name: string): Element | undefined {
  return elementsOf(parent).find((child) => child.namespace === DAV && child.name === name)
}

/** Declares every namespace where it is used, so that the text means the same in any document. */
export function serialise({ namespace, name, attributes = [], children = [] }: Name & Partial<Element>): string {
  const written = attributes.map((each, index) => {
    const pair = `${each.name}="${escapeXml(each.value)}"`
    if (each.namespace === '') return ` ${pair}`
    if (each.namespace === XML_NAMESPACE) return ` xml:${pair}`
    return ` xmlns:a${index}="${escapeXml(each.namespace)}" a${index}:${pair}`
  })
  const content = children.map((child) => (typeof child === 'string' ? escapeXml(child) : serialise(child)))
  return `<${name} xmlns="${escapeXml(namespace)}"${written.join('')}>${content.join('')}</${name}>`
}
