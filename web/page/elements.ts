// The page's elements, and its one line of messages. Whatever is shown is set as text.

export function find<Kind extends Element>(selector: string, kind: new () => Kind): Kind {
  const element = document.querySelector(selector);
  if (!(element instanceof kind)) throw new Error(`The page lacks ${selector}.`);
  return element;
}

export function setText(selector: string, text: string): void {
  const element = find(selector, HTMLElement);
  if (element.textContent !== text) element.textContent = text;
}

export function say(text: string, isError = false): void {
  setText("#status", text);
  find("#status", HTMLElement).classList.toggle("error", isError);
}

/** Shows why `work` has failed, unless the user has stopped it. */
export function attempt(work: Promise<unknown>): void {
  work.catch((error: Error) => error.name === "AbortError" || say(error.message, true));
}

export function onClick(selector: string, work: () => void): void {
  find(selector, HTMLButtonElement).addEventListener("click", work);
}

/** A button that asks for files. */
export function onFiles(button: string, input: string, take: (files: File[]) => void): void {
  const chooser = find(input, HTMLInputElement);
  onClick(button, () => chooser.click());
  chooser.addEventListener("change", () => {
    take([...(chooser.files ?? [])]);
    chooser.value = "";
  });
}

/** Files that are dropped anywhere on the page. */
export function onDrop(take: (files: File[]) => void): void {
  for (const kind of ["dragover", "dragleave", "drop"] as const) {
    addEventListener(kind, (event) => {
      event.preventDefault();
      document.body.classList.toggle("dropping", kind === "dragover");
      if (kind === "drop") take([...(event.dataTransfer?.files ?? [])]);
    });
  }
}
