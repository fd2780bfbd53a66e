import type { FastifyRequest } from 'fastify';

import type { Fault } from '#contract';

import { HttpProblem, quote } from '../http/http-problem.js';
import type { Operation, Parameter } from './contract.js';
import { suggestion, textChecker } from './schema.checker.js';

const PLACES = { path: 'The path parameter', query: 'The query parameter', header: 'The header' };

/** Checks a request's path, query and headers, and leaves the first two typed, with their defaults. */
export function parametersValidator({ parameters }: Operation): (request: FastifyRequest) => void {
  const namesIn = (place: Parameter['in']): string[] =>
    parameters.filter((parameter) => parameter.in === place).map(({ name }) => name);
  const [queryNames, headerNames] = [namesIn('query'), namesIn('header')];
  const timeNames = parameters
    .filter(({ schema }) => 'format' in schema && schema.format === 'date-time')
    .map(({ name }) => name);
  const checkPath = checkerOf(parameters, 'path');
  const checkQuery = checkerOf(parameters, 'query');
  const checkHeaders = checkerOf(parameters, 'header');

  return (request) => {
    const pathFaults = checkPath(request.params);
    // Only a PUT makes what its path names. To any other method, a malformed name names nothing.
    if (pathFaults.length > 0 && request.method !== 'PUT') {
      throw new HttpProblem(404, 'not-found', `Nothing is at this path. ${pathFaults[0].message}`);
    }
    const query = request.query as Record<string, unknown>;
    for (const name of timeNames) if (typeof query[name] === 'string') query[name] = fullTime(query[name]);
    // Some clients send an empty header for a value that they do not have yet.
    const headers = headerNames.map((name) => [name, request.headers[name.toLowerCase()] || undefined]);
    const errors = [
      ...pathFaults,
      ...unknownInQuery(request, queryNames),
      ...checkQuery(query),
      ...checkHeaders(Object.fromEntries(headers)),
    ];
    if (errors.length === 0) return;
    throw new HttpProblem(400, 'invalid-request', errors.map(({ message }) => message).join(' '), { errors });
  };
}

/** A date alone is its midnight in UTC. The + of an offset arrives as a space unless the client encoded it. */
function fullTime(text: string): string {
  return /^\d{4}-\d\d-\d\d$/.test(text)
    ? `${text}T00:00:00Z`
    : text.replace(/(?<=:[\d.]+) (?=\d\d:\d\d$)/, '+');
}

function checkerOf(all: readonly Parameter[], place: Parameter['in']): (values: unknown) => Fault[] {
  const parameters = all.filter((parameter) => parameter.in === place);
  if (parameters.length === 0) return () => [];
  const check = textChecker({
    type: 'object',
    properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema])),
    required: parameters.filter(({ required }) => required).map(({ name }) => name),
  });
  return (values) =>
    check(values).map(({ pointer, message }) => {
      const [, parameter] = pointer.split('/');
      return { pointer: '', parameter, message: `${PLACES[place]} ${parameter} ${message}` };
    });
}

/** A misspelt filter would otherwise give an unfiltered list. Outside /v1, probes and pages may add their own. */
function unknownInQuery({ routeOptions, query }: FastifyRequest, known: readonly string[]): Fault[] {
  if (!routeOptions.url?.startsWith('/v1/')) return [];
  const unknown = Object.keys(query as object).filter((name) => !known.includes(name));
  return unknown.slice(0, 5).map((parameter) => ({
    pointer: '',
    parameter,
    message: `${PLACES.query} ${quote(parameter)} is not known. ${suggestion(parameter, known)}`,
  }));
}
