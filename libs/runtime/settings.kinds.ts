import { isIP } from 'node:net';

/** How the text of a setting is read. */
export interface Kind<T> {
  /** Completes "must be ...". */
  readonly expected: string;
  /** A secret's value is never repeated in a message or a log. */
  readonly secret?: boolean;
  /** Gives undefined for text that is not of this kind. */
  parse(text: string): T | undefined;
}

export function integer(min: number, max: number): Kind<number> {
  return {
    expected: `a whole number from ${min} to ${max}`,
    parse: (text) => (/^\d+$/.test(text) ? decimal(min, max).parse(text) : undefined),
  };
}

export function decimal(min: number, max: number): Kind<number> {
  return {
    expected: `a number from ${min} to ${max}`,
    parse(text) {
      const value = /^[\d.e+-]+$/i.test(text) ? Number(text) : NaN;
      return value >= min && value <= max ? value : undefined;
    },
  };
}

export function oneOf<const T extends string>(...choices: T[]): Kind<T> {
  return {
    expected: `one of ${choices.join(', ')}`,
    parse: (text) => choices.find((choice) => choice === text.toLowerCase()),
  };
}

export const toggle: Kind<boolean> = {
  expected: 'true or false',
  parse(text) {
    if (/^(true|1|yes|on)$/i.test(text)) return true;
    return /^(false|0|no|off)$/i.test(text) ? false : undefined;
  },
};

export const path: Kind<string> = { expected: 'a path', parse: (text) => text };

export const host: Kind<string> = {
  expected: 'an IP address or a host name, without a port',
  parse(text) {
    const bare = text.replace(/^\[(.*)\]$/, '$1');
    return isIP(bare) || /^[a-z\d]([\w.-]*[a-z\d])?$/i.test(bare) ? bare : undefined;
  },
};

/** Secret, since a URL may hold a password. */
export function url(...schemes: string[]): Kind<string> {
  return {
    expected: `a URL that starts with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`,
    secret: true,
    parse(text) {
      // PostgreSQL allows `user@/database?host=/socket`, which is no URL until it is given a host.
      const wellFormed = URL.canParse(text.replace('@/', '@localhost/'));
      return wellFormed && schemes.some((scheme) => text.startsWith(`${scheme}://`)) ? text : undefined;
    },
  };
}

export const bearerToken: Kind<string> = {
  expected: 'printable ASCII text without spaces',
  secret: true,
  parse: (text) => (/^[!-~]{1,512}$/.test(text) ? text : undefined),
};
