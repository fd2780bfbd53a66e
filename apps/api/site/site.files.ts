import { createHash } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';

import { Injectable } from '@nestjs/common';

import { projectPath } from '#runtime';

import { HttpProblem } from '../http/index.js';

export interface SiteFile {
  readonly mediaType: string;
  readonly etag: string;
  readonly plain: Buffer;
  readonly gzipped: Buffer;
}

const folder = projectPath('dist', 'site');

const mediaTypes: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

async function load(name: string): Promise<SiteFile> {
  const plain = await readFile(join(folder, name));
  const etag = `W/"${createHash('sha256').update(plain).digest('base64url').slice(0, 22)}"`;
  return { mediaType: mediaTypes[extname(name)], etag, plain, gzipped: await promisify(gzip)(plain) };
}

/** The built dashboard and API reference. Each file is read and compressed when it is first asked for. */
@Injectable()
export class SiteFiles {
  private readonly loaded = new Map<string, SiteFile>();

  async get(name: string): Promise<SiteFile> {
    if (!this.loaded.has(name)) {
      // A name is only ever matched against the folder's own, so it cannot lead out of it.
      if (!(await readdir(folder)).includes(name))
        throw new HttpProblem(404, 'not-found', 'There is no such file.');
      this.loaded.set(name, await load(name));
    }
    return this.loaded.get(name)!;
  }
}
