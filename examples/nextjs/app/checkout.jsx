"use client";

import { useState } from "react";

export function Checkout({ steps }) {
  const [index, setIndex] = useState(0);
  return (
    <section>
      <p>{`Step ${index + 1} of ${steps.length}: ${steps[index]}`}</p>
      <button type="button" disabled={index === steps.length - 1} onClick={() => setIndex(index + 1)}>
        Next
      </button>
    </section>
  );
}
