package io.swagger.model;

import jakarta.validation.constraints.NotNull;

/** In the package that Swagger Codegen gives a service's beans. */
public class Pet {
  @NotNull public String name;
}
