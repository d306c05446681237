package shop;

import jakarta.validation.constraints.*;

public record Address(@NotBlank String street, @NotNull @Pattern(regexp = "[A-Z]{2}") String country) {}
