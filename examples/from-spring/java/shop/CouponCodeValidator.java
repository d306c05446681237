package shop;

import jakarta.validation.*;

public class CouponCodeValidator implements ConstraintValidator<CouponCode, String> {
  @Override
  public boolean isValid(String code, ConstraintValidatorContext context) {
    return code == null || code.startsWith("SAVE");
  }
}
