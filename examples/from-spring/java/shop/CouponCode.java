package shop;

import jakarta.validation.*;
import java.lang.annotation.*;

@Constraint(validatedBy = CouponCodeValidator.class)
@Target({ElementType.FIELD, ElementType.PARAMETER})
@Retention(RetentionPolicy.RUNTIME)
public @interface CouponCode {
  String message() default "is not a coupon";

  Class<?>[] groups() default {};

  Class<? extends Payload>[] payload() default {};
}
