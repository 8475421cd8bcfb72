import { parseXml, XmlElement } from '@rgrove/parse-xml'

/** The root element, if `body` is XML and that has this name. A proxy's error page is neither. */
export function readXml(body: Uint8Array, name: string): XmlElement | undefined {
  try {
    const { root } = parseXml(new TextDecoder().decode(body))
    return root?.name === name ? root : undefined
  } catch {
    return undefined
  }
}

export function childrenOf(parent: XmlElement | undefined, name: string): XmlElement[] {
  return (
    parent?.children.filter((child): child is XmlElement => child instanceof XmlElement && child.name === name) ?? []
  )
}

export function textOf(parent: XmlElement | undefined, name: string): string | undefined {
  return childrenOf(parent, name)[0]?.text
}
