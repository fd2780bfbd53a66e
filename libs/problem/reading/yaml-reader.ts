import {
  Composer,
  type CST,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  type ParsedNode,
  Parser,
  type Scalar,
  type YAMLError,
  type YAMLMap,
} from 'yaml';

import { LIMITS } from '../limits.js';
import { child } from '../pointer.js';
import { counted, quote } from '../wording.js';
import { checkNesting, ReadError, setMember, spansIn, type Member, type Parsed } from './source.js';
import { decimal } from './typography.js';
import { maskYaml } from './yaml-mask.js';

const QUOTE_IT = 'If this is an expression or a text, put it in double quotes.';

const SYNTAX: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'a line is indented with a tab. Use spaces.',
  BLOCK_AS_IMPLICIT_KEY: `a value holds ": ", or the next line is indented too far. ${QUOTE_IT}`,
  MULTILINE_IMPLICIT_KEY: 'this line needs a colon and a space after its key, or more indentation.',
  BAD_DQ_ESCAPE: 'a backslash between double quotes must be doubled. Single quotes need no such care.',
};

/**
 * Only a decimal number, `true`, `false` and `null` are anything but text. YAML's other guesses (`no`, `0o10`,
 * `1:30`, dates) would change what an engineer meant.
 */
function plainScalar(text: string): unknown {
  if (/^(|~|null|Null|NULL)$/.test(text)) return null;
  if (/^(true|True|TRUE|false|False|FALSE)$/.test(text)) return text.length === 4;
  return decimal(text) ?? text;
}

/** Turns the parser's tree into plain values, expanding aliases within the limits. */
class Converter {
  private aliases = 0;
  private aliasedValues = 0;
  private readonly anchors = new Map<string, unknown>();

  constructor(private readonly hidden: ReadonlyMap<number, unknown>) {}

  convert(node: ParsedNode | null, pointer: string, depth: number): unknown {
    if (node === null) return null;
    const [offset] = node.range;
    if (isAlias(node)) {
      if (!this.anchors.has(node.source)) {
        throw new ReadError(
          `The alias ${quote(node.source)} has no finished anchor before it.`,
          offset,
          pointer,
        );
      }
      if (++this.aliases > LIMITS.aliases) {
        throw new ReadError(
          `This is past the limit of ${counted(LIMITS.aliases, 'YAML alias', 'YAML aliases')}.`,
          offset,
          pointer,
        );
      }
      return this.weighed(this.anchors.get(node.source), depth, offset);
    }
    if (node.tag !== undefined && !/^tag:yaml.org,2002:(str|int|float|bool|null|seq|map)$/.test(node.tag)) {
      throw new ReadError(
        `The YAML tag ${quote(node.tag)} has no meaning here. ${QUOTE_IT}`,
        offset,
        pointer,
      );
    }
    checkNesting(depth, offset);
    const value = isScalar(node)
      ? this.scalar(node)
      : isMap(node)
        ? this.map(node, pointer, depth)
        : node.items.map((item, index) => this.convert(item as ParsedNode, child(pointer, index), depth + 1));
    if (node.anchor !== undefined) this.anchors.set(node.anchor, value);
    return value;
  }

  private scalar(node: Scalar.Parsed): unknown {
    const guessed = node.tag === undefined ? node.type === 'PLAIN' : !node.tag.endsWith(':str');
    const hidden = this.hidden.get(node.range[0]);
    if (hidden === undefined) return guessed ? plainScalar(node.source) : node.source;
    if (/[^_]/.test(node.source)) {
      throw new ReadError(
        'The line after this value is indented as if it went on. End this line with ... if it does.',
        node.range[0],
      );
    }
    return hidden;
  }

  private map(node: YAMLMap.Parsed, pointer: string, depth: number): object {
    const object = {};
    const merged: unknown[] = [];
    for (const { key, value } of node.items) {
      const offset = (key ?? node).range[0];
      if (!isScalar(key) || this.hidden.has(offset)) {
        throw new ReadError(`A key must be a plain word. ${QUOTE_IT}`, offset, pointer);
      }
      const member = child(pointer, key.source);
      if (Object.hasOwn(object, key.source)) {
        throw new ReadError(`Duplicate key ${quote(key.source)}: keep one of the two.`, offset, member);
      }
      const converted = this.convert(value, member, depth + 1);
      if (key.source === '<<' && key.type === 'PLAIN') merged.push(converted);
      else setMember(object, key.source, converted);
    }
    for (const defaults of merged.flat()) {
      if (typeof defaults !== 'object' || defaults === null || Array.isArray(defaults)) {
        throw new ReadError('Only a map can be merged with <<.', node.range[0], pointer);
      }
      for (const [key, value] of Object.entries(defaults)) {
        if (!Object.hasOwn(object, key)) setMember(object, key, value);
      }
    }
    return object;
  }

  /** An alias costs nothing here, but whoever walks or stores the document pays for all that it stands for. */
  private weighed(value: unknown, depth: number, offset: number): unknown {
    checkNesting(depth, offset);
    this.aliasedValues += typeof value === 'string' ? 1 + value.length / 16 : 1;
    if (this.aliasedValues > LIMITS.aliasedValues) {
      throw new ReadError(
        `YAML aliases expand past the limit of ${counted(LIMITS.aliasedValues, 'value')}.`,
        offset,
      );
    }
    if (typeof value === 'object' && value !== null) {
      for (const member of Object.entries(value).flat()) this.weighed(member, depth + 1, offset);
    }
    return value;
  }
}

function membersOf(node: ParsedNode): Member<ParsedNode>[] {
  if (isMap(node))
    return node.items.map(({ key, value }) => [(key as Scalar.Parsed).source, key.range[0], value ?? key]);
  return isSeq(node)
    ? (node.items as ParsedNode[]).map((item, index) => [String(index), item.range[0], item])
    : [];
}

/** The parser's output, cut short at the first stray token, which it would otherwise report millions of times. */
function* tokensOf(yaml: string): Generator<CST.Token> {
  const parser = new Parser();
  let count = 0;
  for (const lexeme of new Lexer().lex(yaml)) {
    if (++count > LIMITS.yamlTokens) {
      const limit = counted(LIMITS.yamlTokens, 'token');
      throw new ReadError(
        `This YAML is past the limit of ${limit}. Write rows as [1, 2], or send JSON.`,
        parser.offset,
      );
    }
    // The stack also holds the document and the scalar being read.
    checkNesting(parser.stack.length - 2, parser.offset);
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === 'error') return;
    }
  }
  yield* parser.end();
}

/** Reads one YAML document, taking unquoted MATLAB as it was typed. */
export function readYaml(text: string): Parsed {
  const { yaml, hidden } = maskYaml(text);
  // The library's own check for duplicate keys is quadratic, so the converter makes it.
  const composer = new Composer({ schema: 'failsafe', uniqueKeys: false });
  const [{ contents, errors }, second] = composer.compose(tokensOf(yaml), true, yaml.length);
  if (errors.length > 0) {
    const [{ code, message, pos }] = errors;
    const reason = SYNTAX[code] ?? `${message.slice(0, 150).replace(/\p{Surrogate}/gu, '')}.`;
    throw new ReadError(`This is not valid YAML: ${reason}`, pos[0]);
  }
  if (second !== undefined && /[^-\s]/.test(yaml.slice(second.range[0]))) {
    throw new ReadError('A second YAML document starts here. Send one at a time.', second.range[0]);
  }
  const value = new Converter(hidden).convert(contents, '', 0);
  return {
    value,
    span: spansIn(
      () => contents!,
      ({ range }) => range,
      membersOf,
    ),
  };
}
