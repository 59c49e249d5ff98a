/** Notifications turn `[label](command:…)` into a link. A message that quotes a model must not get one. */
export function asPlainText(message: string): string {
  return message.replaceAll("](", "]\u200b(");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
