import { maxHeaderSize, STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import { finished } from 'node:stream';

import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';

import { isDatabaseUnavailable } from '#store';

import { methodsAt } from '../contract/contract.hooks.js';
import { HttpProblem, quote } from './http-problem.js';

const LINGER_MS = 2000;

/** The one place where an error becomes an answer (RFC 9457). */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    const http = host.switchToHttp();
    sendProblem(error, http.getRequest(), http.getResponse());
  }
}

export function sendProblem(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const problem = translate(error, request);
  const { status, extras } = problem;
  if (status >= 500 && !(error instanceof HttpProblem)) {
    request.log[status === 503 ? 'warn' : 'error']({ err: error }, 'A request failed');
  }
  // Half an answer has gone. Breaking the connection is the only way left to say that it is not whole.
  if (reply.raw.headersSent) return void reply.raw.destroy();

  if (extras.retryAfterSeconds) reply.header('retry-after', Math.ceil(extras.retryAfterSeconds));
  reply
    .status(status)
    .removeHeader('etag')
    .removeHeader('content-disposition')
    .headers({ ...extras.headers, 'cache-control': 'no-store' })
    .type('application/problem+json');
  // Fastify would hang up on a body that is too large, which a client that is still sending sees as a broken pipe.
  if (status === 413 && reply.raw.shouldKeepAlive) reply.header('connection', 'keep-alive');
  const send = (): void => void reply.send(problemText(problem, request.id));
  if (request.raw.complete || reply.raw.shouldKeepAlive) return send();
  // This client asked for the hang-up itself, so it is given a moment to finish sending.
  finished(request.raw.resume(), { signal: AbortSignal.timeout(LINGER_MS) }, send);
}

/** Answers what Node's parser gave up on, for which there is no request object. */
export function sendParserProblem({ code }: NodeJS.ErrnoException, socket: Socket): void {
  if (!socket.writable || code === 'ECONNRESET') return void socket.destroy();
  const problem =
    code === 'HPE_HEADER_OVERFLOW'
      ? new HttpProblem(431, 'headers-too-large', `The URL and headers may take ${maxHeaderSize} bytes.`)
      : code === 'ERR_HTTP_REQUEST_TIMEOUT'
        ? new HttpProblem(408, 'request-timeout', 'The request took too long to arrive.')
        : new HttpProblem(400, 'invalid-request', 'The request is not well-formed HTTP.');
  const text = problemText(problem);
  const head = [
    `HTTP/1.1 ${problem.status} ${STATUS_CODES[problem.status]}`,
    'content-type: application/problem+json',
    `content-length: ${Buffer.byteLength(text)}`,
    'connection: close',
  ];
  socket.end(`${head.join('\r\n')}\r\n\r\n${text}`, () => socket.destroy());
}

function problemText(
  { status, code, message: detail, extras: { errors } }: HttpProblem,
  requestId?: string,
): string {
  return JSON.stringify({
    type: 'about:blank',
    title: STATUS_CODES[status],
    status,
    code,
    detail,
    errors,
    requestId,
  });
}

function translate(error: unknown, request: FastifyRequest): HttpProblem {
  if (error instanceof HttpProblem) return isMangledByCurl(error, request) ? withCurlHint(error) : error;
  if (error instanceof HttpException && error.getStatus() < 500) return fromFramework(error, request);
  if (isDatabaseUnavailable(error)) {
    const detail = 'The database cannot be reached. Try again shortly.';
    return new HttpProblem(503, 'database-unavailable', detail, { retryAfterSeconds: 2 });
  }
  return new HttpProblem(500, 'internal', `The service failed. Its log has the cause, under ${request.id}.`);
}

/** `curl -d @FILE` drops the line breaks that YAML needs, and `curl -F` wraps the file in a form. */
function isMangledByCurl({ code }: HttpProblem, { headers, body }: FastifyRequest): boolean {
  if (!['unreadable-body', 'faulty-document'].includes(code) || !(body instanceof Buffer)) return false;
  const type = headers['content-type'] ?? '';
  const isFlatYaml = !body.includes('\n') && /^\s*[\w#-]/.test(body.toString('latin1', 0, 100));
  return (
    type.startsWith('multipart/') || (type.startsWith('application/x-www-form-urlencoded') && isFlatYaml)
  );
}

function withCurlHint({ status, code, message, extras }: HttpProblem): HttpProblem {
  return new HttpProblem(status, code, `${message} With curl, send a file as --data-binary @FILE.`, extras);
}

function fromFramework(error: HttpException, request: FastifyRequest): HttpProblem {
  const status = error.getStatus();
  if (status === 404 && request.is404) return noSuchRoute(request);
  if (status === 413) {
    const isDocument = request.routeOptions.config.operation?.body.kind === 'document';
    const limit = `${request.routeOptions.bodyLimit} bytes${isDocument ? ' (CONTEST_MAX_BODY_BYTES)' : ''}`;
    return new HttpProblem(413, 'body-too-large', `The body is larger than the limit of ${limit}.`);
  }
  return new HttpProblem(status, status === 404 ? 'not-found' : 'invalid-request', error.message);
}

function noSuchRoute({ method, url }: FastifyRequest): HttpProblem {
  const [path] = url.split('?');
  const allow = methodsAt(path).join(', ');
  if (!allow)
    return new HttpProblem(404, 'not-found', `Nothing is at ${quote(path)}. /docs lists the routes.`);
  const detail = `${quote(path)} takes ${allow}, not ${method}.`;
  return new HttpProblem(405, 'method-not-allowed', detail, { headers: { allow } });
}
