import type { Finding } from '../../analysis/finding.ts';

/** What a user may call a finding: its id, its `file:line`, its `Class.member`, or its place in full. */
export const namesOf = ({ id, className, field, subject, at }: Finding): string[] => [
  id,
  `${at.file}:${at.line}`,
  field === undefined ? (subject ?? className) : `${className}.${field}`,
  `${at.file}:${at.line}:${at.column}`,
];
